"""Orbits of real satellites: TLE, OMM and YUMA files."""
