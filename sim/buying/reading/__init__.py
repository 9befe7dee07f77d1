"""Shortlists and the results of sales, from files or DataFrames."""
