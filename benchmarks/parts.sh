#!/bin/sh
# Runs the JMH benchmarks, after `mvn -Dquick -DskipTests package`. The arguments are JMH's: parts.sh DataPath -prof gc
set -eu
root=$(CDPATH='' cd "$(dirname "$0")/.." && pwd)
home=$root/launcher/target/flashrig
exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" \
  -cp "$home/bundles/*:$home/lib/*:$root/benchmarks/target/*:$root/benchmarks/target/lib/*" org.openjdk.jmh.Main "$@"
