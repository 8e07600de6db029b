# The stored plugins bring their own tests, which test_stored.py runs with them installed.
collect_ignore_glob = ["*/plugins"]
