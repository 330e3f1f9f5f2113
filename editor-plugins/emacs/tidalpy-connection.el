;;; tidalpy-connection.el --- Start tidalpy, and talk to it  -*- lexical-binding: t; -*-

;;; Commentary:

;; Finds or starts the program, and carries requests, replies and events.

;;; Code:

(require 'subr-x)

(defgroup tidalpy nil
  "Live-code music with tidalpy."
  :group 'languages)

(defconst tidalpy--checkout
  (expand-file-name "../../" (file-name-directory (file-truename (or load-file-name default-directory)))))

(defcustom tidalpy-command nil
  "The command that runs tidalpy, as a list of words.
If nil, it is `tidalpy' on the path, or else the one that start.py
installed in the checkout that this file is loaded from."
  :type '(repeat string))

(defcustom tidalpy-arguments nil
  "The flags with which Emacs starts tidalpy, such as (\"--out\" \"dirt\")."
  :type '(repeat string)
  :risky t)

(defcustom tidalpy-name nil
  "The name of the tidalpy to attach to or start.  If nil, it is the oldest."
  :type '(choice (const nil) string))

(defconst tidalpy--protocol 1)
(defconst tidalpy--start-timeout 60)

(defvar tidalpy--connection nil)
(defvar tidalpy--program nil "The process, if Emacs started it.")
(defvar tidalpy--last-id 0)
(defvar tidalpy--callbacks (make-hash-table))
(defvar tidalpy--event-functions nil "Called with each event.")
(defvar tidalpy--detached-hook nil)

(defun tidalpy--attached-p ()
  "Whether there is a connection."
  (process-live-p tidalpy--connection))

(defun tidalpy--command ()
  "The words that run tidalpy."
  (or tidalpy-command
      (list (or (executable-find "tidalpy")
                (locate-file "tidalpy"
                             (list (concat tidalpy--checkout ".venv/bin") (concat tidalpy--checkout ".venv/Scripts"))
                             exec-suffixes #'file-executable-p)
                (user-error "Cannot find tidalpy: put it on the path, or set `tidalpy-command'")))))

(defun tidalpy--wait (done seconds &optional only)
  "Take in output until calling DONE gives a value, or SECONDS pass.
If ONLY is a process, read from no other."
  (let ((deadline (+ (float-time) seconds)))
    (while (and (not (funcall done)) (< (float-time) deadline))
      (accept-process-output only 0.01 nil (and only 0)))))

(defun tidalpy--launch (arguments)
  "Run tidalpy with ARGUMENTS until it names an address file, or ends.
The process has the properties `address' and `said'."
  (let* ((default-directory (if (file-accessible-directory-p default-directory) default-directory "~/"))
         (process (make-process
                   :name "tidalpy" :command (append (tidalpy--command) arguments)
                   :connection-type 'pipe :coding 'utf-8 :filter #'tidalpy--hear
                   :sentinel (lambda (process _) (process-put process 'ended t)))))
    (unwind-protect
        (tidalpy--wait (lambda () (or (process-get process 'address) (process-get process 'ended)))
                       tidalpy--start-timeout)
      (unless (process-get process 'address)
        (delete-process process)))
    process))

(defun tidalpy--hear (process text)
  "Look for the address file's name in the TEXT that PROCESS printed."
  (unless (process-get process 'address)
    (let ((said (concat (process-get process 'said) text)))
      (process-put process 'said said)
      (when (string-match "^\\(.*\\.json\\)\r?\n" said)
        (process-put process 'address (match-string 1 said))))))

(defun tidalpy--connect (may-start)
  "Attach to the running tidalpy, or if MAY-START, to a new one.  Say which."
  (let ((process (tidalpy--launch `("send" "--address" ,@(and tidalpy-name (list "--to" tidalpy-name)))))
        (verb "Attached to"))
    (when (and may-start (not (process-get process 'address)))
      (message "Starting tidalpy...")
      (setq verb "Started"
            process (tidalpy--launch
                     `("--headless" "--announce" ,@(and tidalpy-name (list "--name" tidalpy-name)) ,@tidalpy-arguments))
            tidalpy--program process))
    (unless (process-get process 'address)
      (user-error "%s" (car (last (split-string (or (process-get process 'said) "tidalpy gave no answer") "\n" t)))))
    (message "%s tidalpy %s" verb (alist-get 'name (tidalpy--open (process-get process 'address))))))

(defun tidalpy--open (address-file)
  "Connect as ADDRESS-FILE says, and return the reply to the greeting."
  (let-alist (with-temp-buffer
               (let ((coding-system-for-read 'utf-8))
                 (insert-file-contents address-file))
               (tidalpy--parse (buffer-string)))
    (setq tidalpy--connection
          (apply #'make-network-process
                 :name "tidalpy-connection" :coding 'utf-8-unix :noquery t
                 :filter #'tidalpy--receive :sentinel #'tidalpy--lost
                 (if .socket
                     (list :family 'local :service .socket)
                   (list :family 'ipv4 :host "127.0.0.1" :service .port))))
    (process-put tidalpy--connection 'address address-file)
    (let ((reply (tidalpy--ask 10 "hello" :protocol tidalpy--protocol :token (or .token ""))))
      (unless (alist-get 'name reply)
        (delete-process tidalpy--connection)
        (user-error "Cannot attach: %s" (or (process-get tidalpy--connection 'refused) "tidalpy gave no answer")))
      reply)))

(defun tidalpy--parse (text)
  "The JSON object in TEXT, as an alist."
  (json-parse-string text :object-type 'alist :array-type 'list :null-object nil :false-object nil))

(defun tidalpy--unicode (text)
  "TEXT with any raw bytes replaced, since JSON cannot carry them."
  (replace-regexp-in-string "[^\0-\ud7ff\ue000-\U0010ffff]" "\ufffd" text t t))

(defun tidalpy--send (callback op &rest fields)
  "Send the request OP with FIELDS, a plist.  CALLBACK, if any, gets the reply."
  (when callback
    (puthash (setq tidalpy--last-id (1+ tidalpy--last-id)) callback tidalpy--callbacks)
    (setq fields `(:id ,tidalpy--last-id ,@fields)))
  (let ((fields (mapcar (lambda (value) (if (stringp value) (tidalpy--unicode value) value)) fields)))
    (process-send-string tidalpy--connection (concat (json-serialize `(:op ,op ,@fields)) "\n"))))

(defun tidalpy--ask (seconds op &rest fields)
  "Wait up to SECONDS for the reply to the request OP with FIELDS."
  (let (reply)
    (apply #'tidalpy--send (lambda (message) (setq reply message)) op fields)
    (tidalpy--wait (lambda () (or reply (not (tidalpy--attached-p)))) seconds)
    reply))

(defun tidalpy--receive (process text)
  "Act on each message that TEXT, from PROCESS, completes."
  (process-put process 'pieces (cons text (process-get process 'pieces)))
  (when (string-match-p "\n" text)
    (let ((lines (split-string (apply #'concat (nreverse (process-get process 'pieces))) "\n")))
      (process-put process 'pieces (last lines))
      (dolist (line (butlast lines))
        (with-demoted-errors "tidalpy: %S"
          (tidalpy--dispatch process (tidalpy--parse line)))))))

(defun tidalpy--dispatch (process message)
  "Pass MESSAGE, from PROCESS, to whoever awaits it."
  (let-alist message
    (let ((callback (gethash .id tidalpy--callbacks)))
      (remhash .id tidalpy--callbacks)
      (cond (.refused (process-put process 'refused .refused)
                      (message "tidalpy: %s" .refused))
            (.event (run-hook-with-args 'tidalpy--event-functions message)))
      (when callback
        (funcall callback message)))))

(defun tidalpy--lost (process _change)
  "Tidy up after PROCESS, the connection."
  (when (and (eq process tidalpy--connection) (not (process-live-p process)))
    (clrhash tidalpy--callbacks)
    (run-hooks 'tidalpy--detached-hook)
    (message "No longer attached to tidalpy")))

(defun tidalpy--quit ()
  "Have tidalpy end, and give it time to close its journal."
  (tidalpy--send nil "quit")
  ;; As Emacs dies of a signal it cannot see a child end, and reading from that child would spin for ever.
  (tidalpy--wait (lambda () (not (tidalpy--attached-p))) 3 tidalpy--connection))

(defun tidalpy--quit-own ()
  "End the tidalpy that Emacs started.  One that it only attached to plays on."
  (when (and (process-live-p tidalpy--program) (tidalpy--attached-p)
             (equal (process-get tidalpy--connection 'address) (process-get tidalpy--program 'address)))
    (tidalpy--quit)))

(add-hook 'kill-emacs-hook #'tidalpy--quit-own)

(provide 'tidalpy-connection)
;;; tidalpy-connection.el ends here
