# shellcheck shell=sh
# Starts Java, for ./meanmesh and for the archive's bin/meanmesh. They set $root, $classes, $class_data and
# $agent_options, and then source this.
: "${root:?}" "${classes:?}" "${class_data:?}" "${agent_options:?}"
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" >/dev/null || { echo "meanmesh needs Java 17 or later, and cannot find \"$java\"." >&2; exit 1; }
plugins=${MEANMESH_PLUGINS:-$root/plugins}

terminal=false
if [ -t 2 ] && [ "${TERM:-dumb}" != dumb ]; then terminal=true; fi

# Later Javas warn about protobuf's use of sun.misc.Unsafe, and about native code; earlier ones do not mind.
common="-Dsun.misc.unsafe.memory.access=allow --enable-native-access=ALL-UNNAMED"

# Java's own warnings would go to standard output, and so into a command's result.
common="$common -Xlog:all=off:stdout -Xlog:all=warning:stderr -XX:+DisplayVMOutputToStderr"

# Java reads the last three by itself.
chosen="${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"

# A collector that the user names takes the place of ours, and of its settings: Java refuses to start with two.
collect_with() {
    case $chosen in
        *+UseSerialGC* | *+UseParallelGC* | *+UseG1GC* | *+UseZGC* | *+UseShenandoahGC*) tuning= ;;
        *) tuning=$* ;;
    esac
}

plain_java() (
    unset JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS
    exec "$java" "$@"
)

tune_for_speed() {
    # Each time that the heap grows costs a full collection, so one that was asked for is taken from the start.
    case $chosen in
        *-Xmx*) initial=50 ;;
        *) initial=8 ;;
    esac
    # Most of a simulation's objects die at once or live to its end, so a small nursery that they leave early suits it.
    collect_with -XX:+UseParallelGC -XX:InitialRAMPercentage=$initial -XX:NewRatio=8 -XX:MaxTenuringThreshold=1
    # Large simulations touch much fresh memory, which is a sixth faster in huge pages. Some kernels wait to be asked.
    if grep -qs '\[madvise]' /sys/kernel/mm/transparent_hugepage/enabled; then
        tuning="$tuning -XX:+UseTransparentHugePages"
    fi
    # With less inlining the optimizing compiler needs under half of the time. A 32-bit Java may not have that compiler.
    case $(getconf LONG_BIT 2>/dev/null) in
        64) tuning="$tuning -XX:MaxInlineLevel=4 -XX:InlineSmallCode=500 -XX:FreqInlineSize=100" ;;
    esac
}

# A live simulation has short loops, and much code that runs only a few thousand times. Compiling either well would
# take longer than it saves. Its nursery grows slowly, as fresh memory costs more than the collections do.
tune_for_live() {
    [ -n "$tuning" ] || return 0
    tuning="$tuning -XX:YoungGenerationSizeSupplement=0 -XX:YoungGenerationSizeIncrement=5"
    tuning="$tuning -XX:Tier4InvocationThreshold=30000 -XX:Tier4MinInvocationThreshold=600 -XX:Tier4CompileThreshold=100000"
    tuning="$tuning -XX:Tier4BackEdgeThreshold=400000"
    # The quick compiler is called early, as a large network's start-up runs all its code thousands of times.
    tuning="$tuning -XX:Tier3InvocationThreshold=50 -XX:Tier3MinInvocationThreshold=25 -XX:Tier3CompileThreshold=500"
    tuning="$tuning -XX:Tier3BackEdgeThreshold=3000 -XX:Tier0InvokeNotifyFreqLog=5 -XX:Tier3LoadFeedback=1000"
    case $tuning in
        *InlineLevel*)
            tuning="$tuning -XX:MaxInlineLevel=3 -XX:FreqInlineSize=50 -XX:C1MaxInlineSize=12"
            tuning="$tuning -XX:LoopOptsCount=5 -XX:LoopUnrollLimit=0 -XX:-UseLoopPredicate -XX:-UseProfiledLoopPredicate"
            tuning="$tuning -XX:-PartialPeelLoop -XX:-SplitIfBlocks -XX:-RangeCheckElimination -XX:-LoopUnswitching"
            ;;
    esac
}

# The options under one heading of the file that the agent's package has.
agent_group() {
    sed -n "/^# $1:/,/^\$/p" "$agent_options" | grep '^-'
}

case ${1:-} in
    agent)
        collect_with "$(agent_group Collector)"
        tuning="$tuning $(agent_group Compiler)"
        ;;
    coordinator) collect_with -XX:+UseParallelGC -Xms32m ;;
    # A run of the default size is over before the optimizing compiler would pay for itself.
    run)
        tune_for_speed
        case $* in
            *--block* | *--nodes* | *--input* | *--config* | *--live* | *--speed*) ;;
            *) tuning="$tuning -XX:TieredStopAtLevel=1" ;;
        esac
        ;;
    simulate | sweep)
        tune_for_speed
        case $* in
            *live-*) tune_for_live ;;
        esac
        ;;
    *) tune_for_speed ;;
esac

# A class-data archive holds the classes that a short run loads, ready for use. Java ignores one that is out of date, or
# that another build of Java has made, so a file beside it names its maker.
# An attempt that fails leaves an empty file, so that it is not made again at every start.
save_class_data() {
    # The old one is unlinked, not emptied: a running Java may have it mapped.
    (rm -f "$class_data" && : >"$class_data" && echo "$build" >"$class_data.maker") 2>/dev/null &&
        work=$(mktemp -d "$class_data.XXXXXX") || return 0
    # shellcheck disable=SC2086
    if plain_java -XX:+UseParallelGC -XX:TieredStopAtLevel=1 $common -XX:ArchiveClassesAtExit="$work/classes" \
        -cp "$classes" io.meanmesh.cli.ClassDataRun "$work" </dev/null >/dev/null 2>&1 && [ -f "$work/classes" ]; then
        chmod 644 "$work/classes"
        mv -f "$work/classes" "$class_data"
    fi
    rm -rf "$work"
}

# This prints before Java has started up, and so takes only milliseconds.
build=$(plain_java -Xinternalversion 2>/dev/null) || build=
is_own() { [ "$(cat "$class_data.maker" 2>/dev/null)" = "$build" ]; }

# What runs on a board does not wait for that: it would take long there.
case ${1:-} in
    agent | coordinator | doctor) ;;
    *)
        if [ ! -f "$class_data" ] || ! is_own ||
            [ -n "$(find "${classes%/*}" -maxdepth 2 -name '*.jar' -newer "$class_data")" ]; then
            save_class_data
        fi
        ;;
esac
shared=
if [ -s "$class_data" ] && is_own; then shared=-XX:SharedArchiveFile=$class_data; fi

# shellcheck disable=SC2086
exec "$java" $tuning $common ${shared:+"$shared" '-Xlog:cds*=off:stderr'} \
    -Dmeanmesh.terminal=$terminal -Dmeanmesh.plugins="$plugins" ${JAVA_OPTS:-} \
    -cp "$classes:$plugins/*" io.meanmesh.cli.Main "$@"
