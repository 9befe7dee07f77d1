"""What makes the pages of docs/ into a site, and remakes their pictures."""
