"""Whether a column that has no field shows a rule all the same, so that none is dropped."""
