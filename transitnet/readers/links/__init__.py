"""What every format of links shares: directions, costs and their units, nodes, lines, turns."""
