package io.meanmesh.datasets.table;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a column's name suggests that the column holds. A name has the first constant whose pattern it matches. */
public enum Heading {
    TIME("(.+ )?(time|timestamps?|datetime|date|epoch|millis|elapsed|zeit|zeitstempel|uhrzeit|datum|fecha|hora"
            + "|heure|temps|tijd|ora|orario)("
            + " .+)?|ts|utc|unix|unixtime|uptime|seconds|secs?|minutes|hours|t (s|ms|min|h)"
            + "|(created|updated|recorded) at|last (changed|updated|reported)"),
    CALENDAR_PART("year|yr|month|day|hour|minute|second|week|weekday|doy|yyyy|yy|dd|hh|jahr|monat|stunde"
            + "|año|ano|anno|année|annee|jaar|år|rok|mes|mês|mese|mois|maand|día|dia|jour|giorno|dag"),
    COUNTER("index|idx|row|record|sample|tick|step|seq|sequence|no|nr|unnamed 0|entry id|scan|counter|lfd nr"
            + "|(row|record|sample|line|reading|scan) ?(id|no|nr|number|index)"),
    NODE("(node|sensor|mote|device|entity|station|probe|logger|channel|site|room|location|host|knoten)"
            + " ?(id|name|no|nr|number)?|id|name|topic"),
    VALUE("value|values|state|reading|measurement|val|wert|messwert"),
    QUANTITY("units?|unit of measurement|quantity|variable|parameter|metric|field|type|kind"),
    REMARK("notes?|comments?|remarks?|status|flags?|quality|description|bemerkung|kommentar|notiz"),
    EVENT("(host connected|coupler (at|de)tached|button (up|down)|stopped|started|end of"
            + " file|(bad|good) battery|events?)( lgr .*)?"),
    COORDINATE("lat|latitude|lon|lng|longitude|altitude|elevation"),
    AGGREGATE("(grand )?total|sum|average|avg|mean|median|summe|mittelwert"),
    OTHER(".*");

    private static final Pattern WORD_BREAK = Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})");
    private static final Pattern UNIT = Pattern.compile(".*[(\\[]([^()\\[\\]]+)[)\\]]");

    private final Pattern pattern;

    Heading(String pattern) {
        this.pattern = Pattern.compile(pattern);
    }

    public static Heading of(String name) {
        String nameWords = toWords(name);
        for (Heading heading : values()) {
            if (heading.pattern.matcher(nameWords).matches()) {
                return heading;
            }
        }
        return OTHER;
    }

    /** A name in lower-case words: "last_changed" and "LastChanged" are both "last changed". */
    public static String toWords(String name) {
        return WORD_BREAK.matcher(name).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    }

    /** The unit in a name such as "roof (°C)", or the empty string. */
    public static String unit(String name) {
        Matcher matcher = UNIT.matcher(name);
        return matcher.matches() ? matcher.group(1).strip() : "";
    }

    /** Whether such a column tells when a reading was taken, or counts the rows. */
    public boolean isTimeLike() {
        return this == TIME || this == CALENDAR_PART || this == COUNTER;
    }
}
