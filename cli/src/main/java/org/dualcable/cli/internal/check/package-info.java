/**
 * The commands that judge a model or a mechanism: {@code check}, {@code accuracy} and {@code
 * compare-mod}.
 */
package org.dualcable.cli.internal.check;
