"""From the numbers in a file to rates in bit/s: units, counters, volumes and false spikes."""
