"""Levels along any axis but an antenna's off-axis angle: spectra, flux densities and the like."""
