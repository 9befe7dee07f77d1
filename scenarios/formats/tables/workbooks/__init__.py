"""The sheets of .xlsx, .ods and .xls workbooks: the values of their cells, and nothing else."""
