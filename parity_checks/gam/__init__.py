"""The risk curve against mgcv."""
