/**
 * The sections whose values can be given from outside, and those that build on them: a file's
 * names, in {@code NameSection}, and how it is run, in {@code RunSection}.
 */
package org.dualcable.formats.model.internal.run;
