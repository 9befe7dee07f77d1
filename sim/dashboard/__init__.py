"""The live dashboard: a Solara page whose charts are drawn by ECharts. Needs the `viz` extra."""
