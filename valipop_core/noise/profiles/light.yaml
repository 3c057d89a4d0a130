# Half of every rate of `historical`: a careful register, well transcribed.
based_on: historical
times: 0.5
