# Twice every rate of `historical`. People who link by eye miss the worst errors, so many sources are nearer this.
based_on: historical
times: 2
