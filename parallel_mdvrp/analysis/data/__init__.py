"""Run folders read into traces, groups and studies, and the statistics on them."""
