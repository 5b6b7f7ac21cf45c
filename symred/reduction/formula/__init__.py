"""The phase equation of every network at once: the recursion over trees and over mean fields."""
