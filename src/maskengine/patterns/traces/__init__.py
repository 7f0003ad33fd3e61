"""Levels along any axis but the off-axis angle: spectra, flux densities and the like."""
