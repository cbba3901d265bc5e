"""The rules, the simulator and the methods: arrays in, arrays out."""
