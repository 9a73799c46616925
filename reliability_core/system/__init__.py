"""Systems: availability, and block diagrams of components."""
