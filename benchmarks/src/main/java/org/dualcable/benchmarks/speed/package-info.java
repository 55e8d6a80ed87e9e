/**
 * Our side of the speed benchmark: takes model files, and gives warm times. The Python package in
 * {@code benchmarks/speed} times the other simulators and writes the tables. Start at {@code
 * Worker}.
 */
package org.dualcable.benchmarks.speed;
