"""Model-factor statistics, and fits of design formulae."""
