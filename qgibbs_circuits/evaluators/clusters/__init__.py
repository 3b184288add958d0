"""Figures of a large local system, from dense matrices of its small connected clusters.

The logarithm of an overlap is a sum of local parts. It is therefore the sum of its values on the
clusters of up to some size, the order, each counted so often that no part counts twice.
"""
