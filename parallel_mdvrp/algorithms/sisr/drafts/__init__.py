"""The fast iteration: it works on drafts of the routes, and changes the routes only if it pays."""
