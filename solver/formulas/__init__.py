"""Text → tokens → syntax tree → sympy → fast value and subgradient functions."""
