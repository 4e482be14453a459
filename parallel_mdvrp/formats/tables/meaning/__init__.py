"""Which column is which field: one table of fields, and one matcher for every kind of table."""
