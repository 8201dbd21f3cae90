# Messages are pasted, and never passed to cli or sprintf as a format, so braces and % in a file's text stay text.

abort <- function(kind, ..., result = NULL) {
  # R would cut the message at 1,000 bytes.
  previous <- options(warning.length = 8170)
  on.exit(options(previous))
  lines <- paste(printable(c(...)), collapse = "\n")
  stop(errorCondition(lines, result = result, class = c(paste0("hublint_", kind), "hublint_error")))
}

inform <- function(lines) {
  if (length(lines)) {
    message(paste(printable(lines), collapse = "\n"), domain = NA)
  }
}

# Spells out control and invisible characters, so that they cannot act on the console.
printable <- function(text) {
  text <- iconv(as_utf8(text), "UTF-8", "UTF-8", sub = "byte")
  unseen <- gregexpr("[\\p{Cc}\\p{Cf}]", text, perl = TRUE)
  regmatches(text, unseen) <- lapply(regmatches(text, unseen), function(found) {
    codes <- vapply(found, utf8ToInt, integer(1))
    sprintf(c("\\x%02x", "\\u%04x")[1 + (codes > 255)], codes)
  })
  text
}

# In the C locale, enc2utf8() alone would spoil text that is UTF-8 already.
as_utf8 <- function(text) {
  is_other <- Encoding(text) == "latin1" | !validUTF8(text)
  text[is_other] <- enc2utf8(text[is_other])
  Encoding(text) <- "UTF-8"
  text
}

plural <- function(count, noun) {
  paste0(count, " ", noun, if (count != 1) "s")
}
