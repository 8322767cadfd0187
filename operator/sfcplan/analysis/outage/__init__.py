"""Plans for the time that sites are lost, as the operator makes them and as a forecast of that."""
