"""The longest paths of a graph, and the objective that is made of them."""
