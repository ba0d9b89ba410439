"""Which model the input is, which sheet is which table, and which header is which column."""
