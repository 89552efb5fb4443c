"""One model and one region: the points to fit, the parameters' space and the likelihood."""
