package dev.feedgate.fuzz;

import java.util.List;

/** A parser under test. */
public interface FuzzTarget {
    /** Inputs that it accepts, for the fuzzer to start from. */
    List<String> seeds();

    /** True for a value, false for a clear refusal. Whatever it throws is a finding. */
    boolean accepts(byte[] input) throws Exception;
}
