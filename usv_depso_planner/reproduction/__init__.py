"""The experiments of Gong et al. (2022), on seeded points. docs/paper.md discusses them."""
