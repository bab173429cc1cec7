"""Contact, load distribution, ratings, lives and lubrication of rolling bearings."""
