from workbook import bronze


def model(dbt, session):
    return bronze(session, "crm_clientes*")
