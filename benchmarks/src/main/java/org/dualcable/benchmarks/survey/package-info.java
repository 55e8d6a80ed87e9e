/** The survey of docs/accuracy.md: random models, judged by the explicit sensitivity equations. */
package org.dualcable.benchmarks.survey;
