# shellcheck shell=bash
# Bash completion for thinair. The commands and options come from its help.

_thinair() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices="" i
    COMPREPLY=()
    for ((i = 1; i < COMP_CWORD; i++)); do
        [[ ${COMP_WORDS[i]} != -- ]] || return 0
    done
    # Bash splits --engine=full into three words.
    if [[ $word == = ]]; then
        word=""
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$1" --help 2>/dev/null | sed -n 's/^  \([a-z]*\) .*/\1/p')"
    elif [[ $word == -* ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-., \|    \)\(--[a-z-]*\) .*/\2/p')
    else
        case $before in
        --engine) choices="auto reduced full" ;;
        --equation) choices="paper model" ;;
        --format) choices="frd zma" ;;
        --sample-rate) choices="44100 48000 96000" ;;
        --signal) [[ -z $word ]] || choices="step burst: chirp:" ;;
        esac
    fi
    # With no match, bash offers the names of files.
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _thinair thinair
