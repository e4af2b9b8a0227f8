"""Turns a folder of lenz's results into one self-contained HTML page."""
