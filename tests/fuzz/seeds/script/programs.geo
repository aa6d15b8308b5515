Field[1] = ExternalProcess; System "a"; SystemCall "b"; NonBlockingSystemCall "c"; OnelabRun("d");
