description: Customers' scores and comments. A comment may span lines.
pattern: "olist_order_reviews_dataset*"
dateOrder: day-first
columns:
  review_id: text
  order_id: text
  review_score: integer
  review_comment_title: text
  review_comment_message: text
  review_creation_date: timestamp
  review_answer_timestamp: timestamp
