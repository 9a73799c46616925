"""The record model: the facts that every format of log becomes, and what is said of them."""
