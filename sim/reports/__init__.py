"""From statistics to words, pictures and pages."""
