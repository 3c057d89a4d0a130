"""What clerks wrote of a population: its births, deaths, marriages and censuses."""
