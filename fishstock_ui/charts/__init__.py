"""Figure descriptions drawn: by plotly for the screen, by matplotlib for print, by
altair for linked views.
"""
