"""Questions that compare many solves: closures, ratios and marginal effects."""
