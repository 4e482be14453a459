"""VROOM's JSON, for problems and for solutions. Its seconds become minutes in an instance."""
