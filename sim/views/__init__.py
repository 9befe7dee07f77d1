"""How results are shown: as text, plots and pages."""
