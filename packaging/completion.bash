# shellcheck shell=bash
# Bash completion for somnopulse. Commands and options come from its --help, so they cannot fall behind.

_somnopulse() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local commands command=() choices=
    commands=$("$1" --help | sed -n '/^Commands/,/^$/s/^  \([a-z]\{1,\}\) .*/\1/p')
    if ((COMP_CWORD > 1)) && grep -qxF -- "${COMP_WORDS[1]}" <<<"$commands"; then
        command=("${COMP_WORDS[1]}")
    fi

    if [[ $word == -* ]]; then
        choices=$("$1" "${command[@]}" --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
    elif [[ $previous == --protocol ]]; then
        choices="standard dehkordi2016 garde2014 dehkordi2013 deng2006 shiau2013"
    elif [[ $previous =~ ^--[a-z-]+$ ]]; then
        # An option whose value is written as a|b offers those.
        choices=$("$1" "${command[@]}" --help | sed -n "s/^  $previous \([a-z0-9]*|[a-z0-9|]*\).*/\1/p" | tr '|' ' ')
    elif ((COMP_CWORD == 1)); then
        choices=$commands
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With no match, file names are completed.
complete -o default -F _somnopulse somnopulse
