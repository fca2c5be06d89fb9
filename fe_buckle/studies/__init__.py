"""More than a run of one case: its design check, mesh convergence and signature curve."""
