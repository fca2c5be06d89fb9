"""Parametric studies: from a study file to cases, to workers, to a table."""
