"""Factors that are sums of time-evolved couplings, as "lean" and "paper" both have them."""
