"""The website: public lists and results, the entrant's pages and the director's desk."""
