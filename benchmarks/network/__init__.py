"""The network model's figures, and the three experiments of Haoues, Dahane and Mouss."""
