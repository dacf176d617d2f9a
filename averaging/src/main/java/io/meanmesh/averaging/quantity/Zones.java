package io.meanmesh.averaging.quantity;

import io.meanmesh.averaging.BadSettingException;
import java.util.regex.Pattern;

/** The names of zones. A node is in one zone or in none, which is written as the empty name. */
public final class Zones {
    public static final int MAX_COUNT = 64;

    /** In a quantity's name, it stands for each zone. */
    public static final String EACH = "*";

    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_]([\\p{L}\\p{N}_. -]{0,30}[\\p{L}\\p{N}_])?");

    private Zones() {}

    public static boolean isName(String zone) {
        return NAME.matcher(zone).matches();
    }

    /** Returns the name. Throws {@link BadSettingException} if no zone can have it. */
    public static String checked(String zone) {
        if (!isName(zone)) {
            throw new BadSettingException("\"" + zone + "\" cannot name a zone. Give up to 32 letters, digits, spaces"
                    + " and _ . - signs, as in north or house-2.");
        }
        return zone;
    }
}
