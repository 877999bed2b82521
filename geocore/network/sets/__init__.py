"""From a total station's single readings to one mean for each set-up and target."""
