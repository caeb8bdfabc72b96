"""Exact projections and proximal steps, each checked by its optimality conditions."""
