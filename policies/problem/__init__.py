"""One bidder's planning problem: bundles, money, the state graph, and the traits of a rule."""
