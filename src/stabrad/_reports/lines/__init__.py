"""What reports add on real lines: crews, products, and the forecast of overruns."""
