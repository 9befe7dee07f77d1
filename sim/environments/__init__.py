"""Seats that are answered from outside the market: by a program that learns, or by a person."""
