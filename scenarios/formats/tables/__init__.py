"""Reading any table, whatever it is about.

A CSV file or a workbook gives sheets of cells (`delimited`, `workbooks`). `table` finds the header
and the rows under it, `roles` says which column is which, and `numbers` reads the amounts.
"""
