"""The three filters on VTK's datasets, for PyVista and for ParaView's Python plugin."""
