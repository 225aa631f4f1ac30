#!/bin/sh
# Runs the benchmarks of the parts, after `mvn -Dquick -DskipTests package`.
#   parts.sh swap          the pause that I/O sees at each kind of swap
#   parts.sh JMH-ARGS...   JMH, as in: parts.sh DataPath -prof gc
set -eu
root=$(CDPATH='' cd "$(dirname "$0")/.." && pwd)
home=$root/launcher/target/flashrig
main=org.openjdk.jmh.Main
if [ "${1:-}" = swap ]; then main=dev.flashrig.benchmarks.SwapPause; fi
exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:+UseSerialGC \
  -cp "$home/bundles/*:$home/lib/*:$root/benchmarks/target/*:$root/benchmarks/target/lib/*" "$main" "$@"
