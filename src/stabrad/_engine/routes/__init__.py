"""The routes, which are the methods that prove bounds on a radius.

A route gets a radius query and its ledger. `Methods` picks the route for a problem.
"""
