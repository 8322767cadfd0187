#!/bin/sh
# Serves one connection: a line with a script comes first, and then the script's input.
# The answer is its output, and a last line with its exit status.
read -r script
sh -ec "$(printf %b "$script")" 2>&1
printf '\n%s' $?
cat > /dev/null # input that is left unread would reset the connection
